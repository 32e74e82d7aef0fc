# Rima for a consortium. docs/deployment.md leads through it; infra/make-env.sh writes the secrets.
name: rima

x-confined: &confined
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  logging:
    driver: local

x-public: &public
  RIMA_PUBLIC_URL: ${RIMA_PUBLIC_URL:?Run infra/make-env.sh first}
  RIMA_HOST: 0.0.0.0
  RIMA_PORT: '3000'

x-settings: &settings
  <<: *public
  RIMA_DATABASE_URL: postgres://rima:${DATABASE_PASSWORD:?Run infra/make-env.sh first}@postgres:5432/rima
  RIMA_REDIS_URL: redis://:${REDIS_PASSWORD:?Run infra/make-env.sh first}@redis:6379
  RIMA_S3_URL: http://minio:9000/rima-objects
  RIMA_S3_PUBLIC_URL: ${RIMA_PUBLIC_URL:?Run infra/make-env.sh first}
  RIMA_S3_ACCESS_KEY: rima
  RIMA_S3_SECRET_KEY: ${STORE_PASSWORD:?Run infra/make-env.sh first}
  RIMA_SECRET: ${RIMA_SECRET:?Run infra/make-env.sh first}
  RIMA_SETUP_CODE: ${RIMA_SETUP_CODE:?Run infra/make-env.sh first}
  RIMA_METRICS_TOKEN: ${RIMA_METRICS_TOKEN:?Run infra/make-env.sh first}
  RIMA_LOG_LEVEL: ${RIMA_LOG_LEVEL:-info}
  RIMA_PROXIES: '1'

x-rima: &rima
  <<: *confined
  build: { context: ., dockerfile: infra/Dockerfile, target: rima }
  init: true
  read_only: true
  tmpfs: [/tmp]
  env_file:
    - { path: rima.env, required: false }
  environment: *settings
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
    minio: { condition: service_healthy }

x-worker: &worker
  <<: *rima
  command: [worker]
  # Longer than RIMA_DRAIN_SECONDS.
  stop_grace_period: 330s

services:
  proxy:
    <<: *confined
    build: { context: ., dockerfile: infra/Dockerfile, target: proxy }
    cap_add: [NET_BIND_SERVICE]
    ports: ['80:80', '443:443']
    environment:
      RIMA_PUBLIC_URL: ${RIMA_PUBLIC_URL:?Run infra/make-env.sh first}
      PROXY_TLS: ${PROXY_TLS:?Run infra/make-env.sh first}
      PROXY_API: api:3000
      PROXY_WEB: web:3000
      PROXY_STORE: minio:9000
    volumes: ['proxy:/data', './certs:/certs:ro']
    depends_on: [api, web]

  api:
    <<: *rima
    command: [serve, --only, api]
    healthcheck:
      test: [CMD, curl, -fsS, 'http://127.0.0.1:3000/api/v1/ready']
      start_period: 60s

  web:
    <<: *rima
    command: [serve, --only, pages]
    env_file: []
    environment: *public
    depends_on: {}

  worker:
    <<: *worker
    deploy:
      replicas: ${WORKERS:-2}

  gpu-worker:
    <<: *worker
    profiles: [gpu]
    build: { context: ., dockerfile: infra/Dockerfile, target: gpu }
    deploy:
      resources:
        reservations:
          devices: [{ driver: nvidia, count: 1, capabilities: [gpu] }]

  # docker compose run --rm tools backup /backup
  tools:
    <<: *rima
    profiles: [tools]
    restart: 'no'
    volumes: ['tools:/data', '${BACKUP_FOLDER:-./backup}:/backup']

  postgres:
    <<: *confined
    image: postgres:18-bookworm
    user: postgres
    shm_size: 256mb
    # Its errors would quote rows and statements, which name patients.
    command:
      [
        postgres,
        -c,
        max_connections=300,
        -c,
        log_error_verbosity=terse,
        -c,
        log_min_error_statement=panic,
      ]
    environment:
      POSTGRES_PASSWORD: ${DATABASE_ADMIN_PASSWORD:?Run infra/make-env.sh first}
      DATABASE_PASSWORD: ${DATABASE_PASSWORD:?Run infra/make-env.sh first}
    volumes:
      - postgres:/var/lib/postgresql
      - ./infra/database.sql:/docker-entrypoint-initdb.d/rima.sql:ro
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1]
      interval: 5s
      start_period: 60s

  # It keeps nothing on disk: Postgres knows every unfinished job.
  redis:
    <<: *confined
    image: redis:7-bookworm
    user: redis
    command:
      [redis-server, --save, '', --requirepass, '${REDIS_PASSWORD:?Run infra/make-env.sh first}']
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Run infra/make-env.sh first}
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  minio:
    <<: *confined
    build: { context: ., dockerfile: infra/Dockerfile, target: minio }
    environment:
      MINIO_ROOT_USER: rima
      MINIO_ROOT_PASSWORD: ${STORE_PASSWORD:?Run infra/make-env.sh first}
      MINIO_BROWSER: 'off'
      MINIO_UPDATE: 'off'
      # As RIMA_ABANDONED_DAYS. MinIO's own day would end uploads that can still resume.
      MINIO_API_STALE_UPLOADS_EXPIRY: 336h
    volumes: ['objects:/data']
    healthcheck:
      test: [CMD, wget, -q, --spider, 'http://127.0.0.1:9000/minio/health/ready']
      interval: 5s

volumes:
  objects:
  postgres:
  proxy:
  tools:
