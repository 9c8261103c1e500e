import { CreekError, didYouMean, type ServiceDescriptor } from '@creek-system-test/model';

export type Environment = Readonly<Record<string, string>>;

/** `my-port` becomes `MY_PORT`. */
export function variableName(name: string): string {
  return name.toUpperCase().replace(/[^A-Z0-9]/g, '_');
}

/** The descriptor's `testEnvironment`, with each `${NAME}` replaced by what the runner gives the service. */
export function expandTestEnvironment(service: ServiceDescriptor, given: Environment): Environment {
  const expand = (text: string, key: string): string =>
    text.replace(/\$(\$?)\{([^}]*)\}/g, (whole, escape: string, name: string) => {
      if (escape) return whole.slice(1);
      if (Object.hasOwn(given, name)) return given[name] ?? '';
      throw new CreekError({
        message: `Service "${service.name}": testEnvironment.${key} uses \${${name}}, which the runner does not set`,
        location: service.location,
        hint: `${didYouMean(name, Object.keys(given), 'variables')} Write $\${${name}} for the text itself.`,
      });
    });
  return Object.fromEntries(Object.entries(service.testEnvironment ?? {}).map(([key, it]) => [key, expand(it, key)]));
}

/** Creek replaces this one name in the values of `--env`, and nothing else. */
export function expandInstanceName(environment: Environment, instanceName: string): Environment {
  const expand = (text: string): string => text.replaceAll('${SERVICE_INSTANCE_NAME}', () => instanceName);
  return Object.fromEntries(Object.entries(environment).map(([key, text]) => [key, expand(text)]));
}
