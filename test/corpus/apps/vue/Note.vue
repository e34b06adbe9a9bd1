<script setup>
import { computed } from 'vue';

const props = defineProps({ note: Object, showsTags: Boolean });
const initial = computed(() => props.note.title[0]); // release 2
const tags = computed(() => props.note.tags.join(', ').trim());
</script>

<template>
  <h1>{{ initial }}</h1> <!-- release 2 -->
  <h2>{{ note.title }}</h2>
  <p>{{ note.author.name }}</p>
  <p v-if="showsTags">{{ tags }}</p>
</template>
