<script setup>
import { onMounted, ref, watch } from 'vue';

const props = defineProps({ note: Object });
const isDirty = ref(false); // release 2
const title = ref(props.note.title);
const form = { draft: { text: '' } };
onMounted(() => (form.draft = null));

watch(title, (text) => {
  isDirty.value = true; // release 2
  props.note.history.push(text);
});

async function save() {
  await Promise.resolve();
  throw new Error(`note ${Date.now()} is locked`);
}

function track() {
  analytics.send('edited');
}
</script>

<template>
  <p v-if="isDirty">Not saved</p> <!-- release 2 -->
  <input v-if="title === note.title" v-model="form.draft.text" />
  <button id="share" @click="note.sharing.enabled = true">Share</button>
  <button id="rename" @click="title = 'Bread'">Rename</button>
  <button id="save" @click="save">Save</button>
  <button id="track" @click="track">Track</button>
</template>
