<script>
  import { flush, getLogger } from 'logspool';
  import { onMount, untrack } from 'svelte';

  const cart = $state({ items: ['A-17'] });

  // This runs on the server too.
  getLogger('shop').debug('rendering');

  $effect(() => {
    untrack(() => getLogger('shop').info('cart shown', cart));
  });

  onMount(() => {
    globalThis.shop = { flush, add: (sku) => cart.items.push(sku) };
  });
</script>

<p>{cart.items.length} items</p>
<a href="/cart">Cart</a>
