FROM node:20-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --include=dev --ignore-scripts
COPY scripts scripts
COPY page page
COPY src src
COPY tsconfig.json ./
RUN node scripts/build.js && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
# git serves --changed-since. A mounted checkout belongs to another user, so git must be told to read it.
RUN apt-get update && apt-get install -y --no-install-recommends git && rm -rf /var/lib/apt/lists/* \
  && git config --system --add safe.directory /project
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY specs specs
COPY corpus corpus
COPY schemas schemas
RUN chmod +x dist/cli.js && ln -s /app/dist/cli.js /usr/local/bin/refines
# The image's `node` user, by number, so that Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /project
ENTRYPOINT ["refines"]
CMD ["--help"]
