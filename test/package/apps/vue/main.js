import { captureConsole } from 'logspool/capture';
import { createApp } from 'vue';
import { exercise, setUpLogging } from '../exercise.js';
import Cart from './Cart.vue';

setUpLogging();
captureConsole();
createApp(Cart).mount('#root');
globalThis.exercise = exercise;
