export interface Product {
  /** Also the id of its drawing in index.html. */
  sku: string;
  name: string;
  /** In cents. */
  price: number;
}

export const PRODUCTS: Product[] = [
  { sku: 'snake-plant', name: 'Snake plant', price: 2400 },
  { sku: 'pilea', name: 'Pilea', price: 1600 },
  { sku: 'cactus', name: 'Cactus', price: 1200 },
  { sku: 'rubber-fig', name: 'Rubber fig', price: 3200 },
];

export const euros = (cents: number): string => `€${(cents / 100).toFixed(2).replace('.00', '')}`;
