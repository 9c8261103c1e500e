import type { Extension } from '@creek-system-test/extension';
import type { FlagDefaults } from '../options/run-options';

/** How to reach an existing cluster. `CREEK_KAFKA_*` variables override it. */
export interface KafkaConfig {
  /** Each of `ca`, `cert` and `key` is PEM text, or the path of a PEM file from the project's root. */
  readonly tls?:
    | boolean
    | { readonly ca?: string; readonly cert?: string; readonly key?: string; readonly rejectUnauthorized?: boolean };
  readonly sasl?: {
    /** Default `plain`. */
    readonly mechanism?: 'plain' | 'scram-sha-256' | 'scram-sha-512';
    readonly username?: string;
    readonly password?: string;
  };
}

export interface Config {
  /** Globs from the project's root, in place of the usual search for descriptor files. */
  readonly descriptors?: readonly string[];
  /** Installed packages that export descriptors. */
  readonly packages?: readonly string[];
  /** Added to the built-in ones. */
  readonly extensions?: readonly Extension[];
  /** Defaults for flags. Relative paths start at the project's root. */
  readonly defaults?: FlagDefaults;
  readonly kafka?: KafkaConfig;
}

/** For the default export of `creek.config.ts`. Only infers types. */
export function defineConfig(config: Config): Config {
  return config;
}
