const {
  BROKERS = '',
  PRICING_URL = '',
  PORT_HTTP = '8080',
  CURRENCY = 'EUR',
  LARGE_ORDER_CENTS = '10000',
} = process.env;

if (!/^[A-Z]{3}$/.test(CURRENCY)) {
  console.error(`FATAL CURRENCY must be a code such as EUR, not "${CURRENCY}"`);
  process.exit(2);
}

export const settings = {
  brokers: BROKERS.split(','),
  pricingUrl: PRICING_URL,
  port: Number(PORT_HTTP),
  currency: CURRENCY,
  largeOrderCents: Number(LARGE_ORDER_CENTS),
};
