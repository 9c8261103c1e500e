const { createRegistryServer } = require('../../dist/kafka/registry/registry-server');

const { hostname, port } = new URL(process.env.SCHEMA_REGISTRY_LISTENERS);
createRegistryServer().listen(Number(port), hostname);
