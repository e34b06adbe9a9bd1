<script setup>
import { onMounted, ref } from 'vue';

const props = defineProps({ notes: Array, scrolls: Boolean });
const last = ref(null);
const heading = ref('Notes'); // release 2

onMounted(() => {
  if (props.scrolls) last.value.scrollIntoView();
});
</script>

<template>
  <h1>{{ heading }}</h1> <!-- release 2 -->
  <div v-for="note in notes" :key="note.title">
    <p>{{ note.author.name }}</p>
  </div>
</template>
