import {
  compilePattern,
  CreekError,
  didYouMean,
  ExactNumber,
  field,
  renderValue,
  z,
} from '@creek-system-test/extension';
import type {
  Detail,
  Located,
  Node,
  Problem,
  ServiceInstance,
  Shape,
  StepContext,
  SuitePlan,
} from '@creek-system-test/extension';
import { bodyValue } from '../message/body';
import { messagePattern, type Message, type MessagePattern } from '../message/message-pattern';
import { outgoingFields, outgoingOf, TOKEN } from '../message/outgoing';
import { encodeParameters, targetOf } from '../message/url';
import type { Request } from './send';

const DEFAULT_PORT = 'http';
const SHOWN_BODY_LENGTH = 1000;

/** Anything but a status would never match, and so always pass under `!not`. */
const statusShape: Shape = {
  read(node) {
    if (node.kind === 'scalar' && /^\d{3}$/.test(node.text)) return { value: ExactNumber.of(Number(node.text)) };
    const hint = 'For several, write !oneOf [200, 204], or !allOf [!gte 200, !lt 300].';
    throw new CreekError({ message: 'A status is a number of three digits', location: node.location, hint });
  },
};

const checkFields = {
  status: field.pattern().optional(),
  headers: field.pattern().optional(),
  body: field.pattern().optional(),
};

/** What http-request and http-response have in common. */
export const exchangeSchema = z
  .strictObject({
    service: field.located(z.string()),
    port: field.located(z.string()).optional(),
    request: z.strictObject({
      method: z.string().regex(TOKEN, 'A method is one word, such as POST').default('GET'),
      path: field.template(),
      query: field.data().optional(),
      ...outgoingFields,
    }),
    ...checkFields,
    response: z.strictObject(checkFields).optional(),
    timeout: field.duration().optional(),
  })
  .refine(({ response, status, headers, body }) => !response || !(status ?? headers ?? body), {
    message: 'Give status, headers and body either under "response" or beside "request", not in both places',
    path: ['response'],
  });

export type ExchangeItem = z.output<typeof exchangeSchema>;

/** The first thing that the item asks of the response. */
export function firstCheckOf(item: ExchangeItem): Node | undefined {
  const { status, headers, body } = item.response ?? item;
  const saysNothing = headers?.kind === 'map' && headers.entries.size === 0;
  const isAlwaysMet = ['any', 'notNull', 'capture'].includes(status?.tag ?? '');
  return (isAlwaysMet ? undefined : status) ?? body ?? (saysNothing ? undefined : headers);
}

function portOf({ service, port }: ExchangeItem, plan: SuitePlan): string {
  const descriptor = plan.services.find(({ name }) => name === service.value) ?? plan.instanceNames.get(service.value);
  if (!descriptor) {
    const known = [...plan.services.map(({ name }) => name), ...plan.instanceNames.keys()];
    const hint = didYouMean(service.value, known, 'services and instances');
    throw new CreekError({
      message: `The suite runs no service "${service.value}" to send a request to`,
      location: service.location,
      hint,
    });
  }
  const { value: name, location } = port ?? { ...service, value: DEFAULT_PORT };
  const ports = Object.keys(descriptor.ports ?? {});
  if (ports.includes(name)) return name;
  throw new CreekError({
    message: `Service "${descriptor.name}" has no port named "${name}"`,
    location,
    hint:
      ports.length > 0 ? didYouMean(name, ports, 'ports') : `Declare it in the descriptor: ports: { ${name}: 8080 }.`,
  });
}

function requestOf({ request }: ExchangeItem): Request {
  const path = targetOf(request.path);
  const query = request.query ? encodeParameters(request.query) : '';
  const target = query === '' ? path : `${path}${path.includes('?') ? '&' : '?'}${query}`;
  return { method: request.method.toUpperCase(), target, ...outgoingOf(request) };
}

export interface Exchange {
  readonly service: Located<string>;
  readonly port: string;
  readonly request: Request;
  /** Such as `GET /orders/7`. */
  readonly title: string;
  readonly expected: MessagePattern;
}

/** Throws a CreekError for all that is wrong with the item, whatever the service does. */
export function planExchange(item: ExchangeItem, plan: SuitePlan): Exchange {
  const [port, request] = [portOf(item, plan), requestOf(item)];
  const checks = item.response ?? item;
  const status = checks.status && compilePattern(checks.status, statusShape);
  return {
    service: item.service,
    port,
    request,
    title: `${request.method} ${renderValue(request.target).replaceAll('"', '')}`,
    expected: messagePattern({ status }, checks, (firstCheckOf(item) ?? item.request.path).location),
  };
}

export function checkExchange(item: ExchangeItem, plan: SuitePlan): Problem[] {
  planExchange(item, plan);
  return [];
}

/** The first of the service's instances that runs. */
export function instanceFor({ service, title }: Exchange, step: StepContext): ServiceInstance {
  const instances = step.findInstances(service.value, service.location);
  const running = instances.find((instance) => instance.running);
  if (running) return running;
  throw new CreekError({
    message: `Cannot send ${title}: ${service.value} is not running`,
    location: service.location,
    details: instances.map((instance) => instance.logTail()),
  });
}

export function mismatchOf(
  message: string,
  { expected }: Exchange,
  response: Message,
  instance: ServiceInstance,
): Problem {
  const differences = expected.compare(response).differences();
  const lines = [
    `status: ${renderValue(response.parts.get('status'))}`,
    `headers: ${renderValue(response.headers, SHOWN_BODY_LENGTH)}`,
    `body: ${renderValue(bodyValue(response), SHOWN_BODY_LENGTH)}`,
  ];
  const details: Detail[] = [
    { kind: 'differences', title: 'Differences', differences },
    { kind: 'text', title: 'Response', lines },
    instance.logTail(),
  ];
  return { message, location: differences[0]?.location ?? expected.location, details };
}
