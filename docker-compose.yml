# PostgreSQL, the web process and a planning worker. See docs/running.md.

x-turnout: &turnout
  build: .
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    database:
      condition: service_healthy
  environment:
    TURNOUT_DATABASE_URL: postgresql://turnout@database:5432/turnout
    TURNOUT_PUBLIC_URL: ${TURNOUT_PUBLIC_URL:-}
    FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1}
    # Apart from the URL, so that any character will do.
    PGPASSWORD: &password ${POSTGRES_PASSWORD:?Put POSTGRES_PASSWORD=a-long-secret in the file .env}
  volumes:
    - data:/data
    - kernels:/cache

x-check: &check
  interval: 10s
  timeout: 5s
  retries: 3
  start_period: 30s

services:
  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: turnout
      POSTGRES_PASSWORD: *password
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      <<: *check
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, turnout]

  web:
    <<: *turnout
    command: [serve, --host, 0.0.0.0, --port, "8000", --no-worker]
    ports:
      - ${TURNOUT_LISTEN:-127.0.0.1:8000}:8000
    healthcheck:
      <<: *check
      test:
        - CMD
        - python
        - -c
        - import urllib.request as web; web.urlopen("http://127.0.0.1:8000/readyz?planning=false")

  worker:
    <<: *turnout
    command: [worker, --heartbeat-file, /tmp/heartbeat]
    healthcheck:
      <<: *check
      test: [CMD-SHELL, "find /tmp/heartbeat -mmin -1 | grep -q ."]

volumes:
  data:
  database:
  kernels:
