import { exercise, setUpLogging } from '../exercise.js';

setUpLogging();
globalThis.exercise = exercise;
