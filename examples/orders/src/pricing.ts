import { settings } from './settings';

const ATTEMPTS = 2;

/** In cents. Undefined for a product that the pricing API does not know. */
export async function priceOf(sku: string): Promise<number | undefined> {
  const url = `${settings.pricingUrl}/prices/${encodeURIComponent(sku)}?currency=${settings.currency}`;
  for (let attempt = 1; ; attempt++) {
    const response = await fetch(url, { headers: { accept: 'application/json' } });
    const body = await response.text();
    if (response.ok) return (JSON.parse(body) as { cents: number }).cents;
    if (response.status === 404) return undefined;
    if (attempt === ATTEMPTS) throw new Error(`The pricing API answered ${response.status}`);
  }
}
