# Two servers on one PostgreSQL, behind HAProxy. Needs the tokens file and AHPACK_DB_PASSWORD.
x-replica: &replica
  build: ../..
  restart: unless-stopped
  environment:
    AHPACK_STORE: postgresql://ahpack@postgres/ahpack
    AHPACK_TOKENS_FILE: /run/secrets/tokens
    PGPASSWORD: ${AHPACK_DB_PASSWORD:?set AHPACK_DB_PASSWORD}
  secrets: [tokens]
  depends_on:
    postgres:
      condition: service_healthy

services:
  replica-1: *replica
  replica-2: *replica

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: ahpack
      POSTGRES_PASSWORD: ${AHPACK_DB_PASSWORD:?set AHPACK_DB_PASSWORD}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, ahpack]
      interval: 2s
      retries: 30

  haproxy:
    image: haproxy:2.6
    restart: unless-stopped
    ports: ["127.0.0.1:50051:50051"]
    volumes: ["../haproxy/haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
    depends_on: [replica-1, replica-2]

secrets:
  tokens:
    file: secrets/tokens

volumes:
  database:
