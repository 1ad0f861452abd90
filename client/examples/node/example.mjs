// This example has given way to a package. docs/clients.md says how to install it.
console.error(
  "Build the package with `npm ci && npm run --workspace client/node build`, " +
    "and run message-batches.mjs in this folder. See docs/clients.md.",
);
process.exitCode = 1;
