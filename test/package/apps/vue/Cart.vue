<script setup>
import { flush, getLogger } from 'logspool';
import { getCurrentInstance, nextTick, reactive, ref, watchEffect } from 'vue';

const cart = reactive({ items: [], coupon: ref('none'), owner: { name: 'u-17' } });
const isLogging = ref(false);
const component = getCurrentInstance().proxy;

/** Logs the cart in an effect, changes all of it, and gives how often the effect ran. */
globalThis.logInEffect = async () => {
  let runs = 0;
  watchEffect(() => {
    runs++;
    console.log('printed', cart);
    getLogger('shop').info('logged', cart);
  });
  isLogging.value = true;
  await nextTick();
  isLogging.value = false;
  cart.items.push('A-17');
  await nextTick();
  cart.coupon = 'WINTER';
  await nextTick();
  cart.owner.name = 'u-18';
  await nextTick();
  await flush({ ship: true });
  return runs;
};
</script>

<template>
  <p>{{ isLogging && getLogger('shop').info('rendering', component) }}</p>
</template>
