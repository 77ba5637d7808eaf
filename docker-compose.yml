# Put SPANLOOM_PASSWORD (letters and digits) and SPANLOOM_FLOWER_LOGIN (USER:PASSWORD) in a file named .env, then:
#   docker compose up --detach --scale worker=4
#   docker compose run --rm spanloom run construction.connection-time topohub:sndlib/germany50 --repeat 8
name: spanloom

x-url: &url redis://:${SPANLOOM_PASSWORD:?set it in .env}@valkey:6379/0

x-spanloom: &spanloom
  build:
    context: .
    dockerfile: deploy/Dockerfile
  init: true
  environment:
    SPANLOOM_REDIS_URL: *url
  depends_on:
    valkey:
      condition: service_healthy

services:
  valkey:
    image: valkey/valkey:9
    command:
      - valkey-server
      - --requirepass
      - ${SPANLOOM_PASSWORD:?set it in .env}
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --maxmemory
      - ${SPANLOOM_SERVER_MEMORY:-2gb}
      - --maxmemory-policy
      - noeviction
    environment:
      REDISCLI_AUTH: ${SPANLOOM_PASSWORD:?set it in .env}
    healthcheck:
      test: [CMD-SHELL, valkey-cli ping | grep -q PONG]
      interval: 2s
      timeout: 3s
      retries: 60
    volumes:
      - store:/data
    restart: unless-stopped

  worker:
    <<: *spanloom
    command: [worker, --workers, "1"]
    stop_grace_period: 2m
    restart: unless-stopped

  flower:
    <<: *spanloom
    command: [flower, --address, 0.0.0.0, --port, "5555"]
    environment:
      SPANLOOM_REDIS_URL: *url
      SPANLOOM_FLOWER_LOGIN: ${SPANLOOM_FLOWER_LOGIN:?set it in .env}
    ports:
      - 127.0.0.1:5555:5555
    restart: unless-stopped

  spanloom:
    <<: *spanloom
    profiles: [command]
    command: [batches]
    working_dir: /files
    volumes:
      - .:/files

volumes:
  store:
