// What the tasks themselves cost.
let count = 0;

globalThis.logOne = () => count++;
globalThis.arrived = () => count;
