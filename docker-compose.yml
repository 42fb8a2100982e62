# Put HARDPAN_HOST, HARDPAN_SECRET_KEY and POSTGRES_PASSWORD in .env first: see docs/operator.md.
x-hardpan: &hardpan
  build:
    context: .
    args:
      MORE_PACKAGES: ${HARDPAN_MORE_PACKAGES:-}
  restart: unless-stopped
  init: true
  environment:
    DATABASE_URL: postgres://hardpan:${POSTGRES_PASSWORD:?set it in .env}@db/hardpan
    HARDPAN_SECRET_KEY: ${HARDPAN_SECRET_KEY:?set it in .env}
    HARDPAN_URL: https://${HARDPAN_HOST:?set it in .env}
    HARDPAN_STORAGE: ${HARDPAN_STORAGE:-}
    HARDPAN_BACKUP_COPY: ${HARDPAN_BACKUP_COPY:-}
    HARDPAN_OIDC_ISSUER: ${HARDPAN_OIDC_ISSUER:-}
    HARDPAN_OIDC_CLIENT_ID: ${HARDPAN_OIDC_CLIENT_ID:-}
    HARDPAN_OIDC_CLIENT_SECRET: ${HARDPAN_OIDC_CLIENT_SECRET:-}
    HARDPAN_OIDC_NAME: ${HARDPAN_OIDC_NAME:-}
    HARDPAN_MAIL_BACKEND: ${HARDPAN_MAIL_BACKEND:-}
    HARDPAN_MAIL_SETTINGS: ${HARDPAN_MAIL_SETTINGS:-}
    HARDPAN_BACKUPS: ${HARDPAN_BACKUPS:-}
    HARDPAN_SMTP_HOST: ${HARDPAN_SMTP_HOST:-}
    HARDPAN_SMTP_PORT: ${HARDPAN_SMTP_PORT:-}
    HARDPAN_SMTP_USER: ${HARDPAN_SMTP_USER:-}
    HARDPAN_SMTP_PASSWORD: ${HARDPAN_SMTP_PASSWORD:-}
    HARDPAN_SMTP_SECURITY: ${HARDPAN_SMTP_SECURITY:-}
    HARDPAN_MAIL_FROM: ${HARDPAN_MAIL_FROM:-}
    HARDPAN_SIGNING_CERTIFICATE: ${HARDPAN_SIGNING_CERTIFICATE:-}
    HARDPAN_SIGNING_PASSWORD: ${HARDPAN_SIGNING_PASSWORD:-}
  volumes:
    - files:/data

services:
  db:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: hardpan
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=hardpan]
      interval: 10s
      retries: 12

  web:
    <<: *hardpan
    command: [hardpan, serve, --host, 0.0.0.0, --no-worker]
    depends_on:
      db:
        condition: service_healthy
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/health/web/')"]
      interval: 15s
      retries: 20

  worker:
    <<: *hardpan
    command: [hardpan, worker]
    depends_on:
      web:
        condition: service_healthy
    healthcheck:
      test: [CMD, python, -c, "from urllib.request import *; urlopen(Request('http://web:8000/health/', headers={'Host': 'localhost'}))"]
      interval: 60s

  caddy:
    image: caddy:2
    restart: unless-stopped
    environment:
      HARDPAN_HOST: ${HARDPAN_HOST:?set it in .env}
    ports:
      - "80:80"
      - "443:443"
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
    depends_on:
      web:
        condition: service_healthy
    healthcheck:
      test: [CMD, nc, -z, 127.0.0.1, "443"]
      interval: 30s

volumes:
  database:
  files:
  certificates:
