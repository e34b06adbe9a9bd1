/** Prices are in cents. A product's drawing in index.html has its SKU for an id. */
export const PRODUCTS = [
  { sku: 'snake-plant', name: 'Snake plant', price: 2400 },
  { sku: 'pilea', name: 'Pilea', price: 1600 },
  { sku: 'cactus', name: 'Cactus', price: 1200 },
  { sku: 'rubber-fig', name: 'Rubber fig', price: 3200 },
];

export const euros = (cents) => `€${(cents / 100).toFixed(2).replace('.00', '')}`;
