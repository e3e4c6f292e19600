# export WIDE_TOKEN=$(openssl rand -hex 24) WIDE_SEND_TOKEN=$(openssl rand -hex 24)
# docker compose up
services:
  wide:
    build: .
    command: ["--keep", "14d", "--max-size", "20GB"]
    environment:
      WIDE_TOKEN: ${WIDE_TOKEN:?the token that reads}
      WIDE_SEND_TOKEN: ${WIDE_SEND_TOKEN:?the token that sends}
    # Only this machine reaches the page. For others, put a proxy with TLS in front.
    ports: ["127.0.0.1:4318:4318"]
    volumes: ["events:/data"]
    restart: unless-stopped

  # Your service, with otlpDrain() or any OpenTelemetry SDK. Start it with: docker compose --profile shop up
  shop:
    image: your-shop
    profiles: ["shop"]
    environment:
      OTEL_EXPORTER_OTLP_ENDPOINT: http://wide:4318
      OTEL_EXPORTER_OTLP_HEADERS: authorization=Bearer%20${WIDE_SEND_TOKEN}
    depends_on:
      wide:
        condition: service_healthy

volumes:
  events:
