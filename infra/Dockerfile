# The images of docker-compose.yml. None runs as root.

FROM node:22-bookworm-slim AS build
# hadolint ignore=DL3008
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates openssl \
  && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/rima
COPY . .
RUN npm run build && npm prune --omit=dev && rm -rf .turbo apps/web/.next/cache

FROM node:22-bookworm-slim AS rima
# hadolint ignore=DL3008
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates curl ffmpeg \
  && rm -rf /var/lib/apt/lists/* && install -d -o 1000 -g 1000 -m 700 /data
COPY --from=build /opt/rima /opt/rima
ENV NODE_ENV=production RIMA_DATA=/data
USER 1000:1000
VOLUME /data
ENTRYPOINT ["node", "/opt/rima/apps/cli/bin/rima.js"]

# ONNX Runtime's install script fetches its CUDA libraries.
FROM build AS build-gpu
RUN ONNXRUNTIME_NODE_INSTALL=cuda12 npm rebuild onnxruntime-node --ignore-scripts=false

FROM nvidia/cuda:12.8.1-cudnn-runtime-ubuntu24.04 AS gpu
# hadolint ignore=DL3008
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates ffmpeg \
  && rm -rf /var/lib/apt/lists/* && install -d -o 1000 -g 1000 -m 700 /data
COPY --from=build /usr/local/bin/node /usr/local/bin/node
COPY --from=build-gpu /opt/rima /opt/rima
ENV NODE_ENV=production RIMA_DATA=/data
USER 1000:1000
VOLUME /data
ENTRYPOINT ["node", "/opt/rima/apps/cli/bin/rima.js"]

FROM caddy:2.10-alpine AS proxy
RUN chown -R 1000:1000 /data /config
COPY infra/Caddyfile /etc/caddy/Caddyfile
USER 1000:1000

# MinIO's makers publish its community edition as source only.
FROM golang:1.25-alpine AS build-minio
RUN CGO_ENABLED=0 go install github.com/minio/minio@RELEASE.2025-10-15T17-29-55Z

FROM alpine:3.22 AS minio
RUN install -d -o 1000 -g 1000 -m 700 /data
COPY --from=build-minio /go/bin/minio /usr/local/bin/minio
ENV HOME=/tmp
USER 1000:1000
ENTRYPOINT ["minio", "server", "/data"]
