x-anynash: &anynash
  build: .
  init: true
  restart: unless-stopped
  depends_on:
    redis:
      condition: service_healthy

services:
  redis:
    image: redis:7.4
    restart: unless-stopped
    command:
      - redis-server
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --maxmemory
      - 2gb
      - --maxmemory-policy
      - noeviction
      - --hz
      - "100"
    volumes:
      - jobs:/data
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s

  api:
    <<: *anynash
    command: [anynash, api]
    environment:
      ANYNASH_REDIS_URL: redis://redis:6379/0
      ANYNASH_HOST: 0.0.0.0
      ANYNASH_API_KEYS: ${ANYNASH_API_KEYS:-}
      # The port below is published on loopback only. Remove this line before publishing it wider.
      ANYNASH_ALLOW_UNAUTHENTICATED: "true"
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test:
        - CMD-SHELL
        - >-
          python -c "import urllib.request as web;
          web.urlopen('http://127.0.0.1:$${ANYNASH_PORT:-8000}/healthz', timeout=3)"
      interval: 10s
      start_period: 60s

  # One core each: `docker compose up --scale worker=8`.
  worker:
    <<: *anynash
    command: [anynash, worker, --workers, "1"]
    environment:
      ANYNASH_REDIS_URL: redis://redis:6379/0
      ANYNASH_HEARTBEAT_FILE: /tmp/heartbeat
    deploy:
      replicas: 2
    healthcheck:
      test: [CMD-SHELL, "find $$ANYNASH_HEARTBEAT_FILE -newermt '-10 seconds' | grep -q ."]
      interval: 10s
      start_period: 60s

volumes:
  jobs:
