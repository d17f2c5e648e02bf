# OPENSHOP_API_KEYS=… docker compose up --build --scale worker=4
# Without keys the API starts only with OPENSHOP_ALLOW_ANONYMOUS=1.
x-openshop: &openshop
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    redis:
      condition: service_healthy

services:
  api:
    <<: *openshop
    command: [openshop, serve, --workers, "0"]
    environment:
      REDIS_URL: redis://redis:6379
      OPENSHOP_API_KEYS: ${OPENSHOP_API_KEYS:-}
      OPENSHOP_ALLOW_ANONYMOUS: ${OPENSHOP_ALLOW_ANONYMOUS:-0}
      OPENSHOP_OWNER_PERCENT: ${OPENSHOP_OWNER_PERCENT:-}
      OPENSHOP_EMBED_ORIGINS: ${OPENSHOP_EMBED_ORIGINS:-}
      OPENSHOP_TILE_URL: ${OPENSHOP_TILE_URL:-}
      OPENSHOP_TILE_ATTRIBUTION: ${OPENSHOP_TILE_ATTRIBUTION:-}
      OPENSHOP_WEBHOOK_HOSTS: ${OPENSHOP_WEBHOOK_HOSTS:-}
      OPENSHOP_WEBHOOK_SECRET: ${OPENSHOP_WEBHOOK_SECRET:-}
      OPENSHOP_OSRM_URL: ${OPENSHOP_OSRM_URL:-}
      OPENSHOP_VALHALLA_URL: ${OPENSHOP_VALHALLA_URL:-}
    ports: ["8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 10s
      timeout: 5s
      start_period: 60s

  worker:
    <<: *openshop
    command: [openshop, worker, --workers, "1"]
    environment:
      REDIS_URL: redis://redis:6379
      OPENSHOP_OSRM_URL: ${OPENSHOP_OSRM_URL:-}
      OPENSHOP_VALHALLA_URL: ${OPENSHOP_VALHALLA_URL:-}
    healthcheck:
      test: [CMD, python, -m, worker.health]
      interval: 30s
      timeout: 15s
      start_period: 60s

  redis:
    image: valkey/valkey:9-alpine
    restart: unless-stopped
    command: [valkey-server, --appendonly, "yes", --appendfsync, always, --save, "", --maxmemory, 2gb,
              --maxmemory-policy, noeviction]
    volumes: [redis-data:/data]
    healthcheck:
      test: [CMD-SHELL, "valkey-cli ping | grep -q PONG"]
      interval: 5s
      timeout: 3s
      start_period: 30s

  # Optional: see docs/roads.md.
  osrm:
    profiles: [osrm]
    image: ${OSRM_IMAGE:-osrm/osrm-backend:v5.25.0}
    init: true
    restart: unless-stopped
    working_dir: /data
    volumes: [./build/map:/data]
    command:
      - sh
      - -ec
      - |
        if [ ! -e ready ]; then
          osrm-extract -p /opt/car.lua map.osm.pbf
          osrm-contract map.osrm
          touch ready
        fi
        exec osrm-routed map.osrm

volumes:
  redis-data:
