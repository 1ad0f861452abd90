# One server with SQLite. docs/operations.md says how to make the tokens file.
services:
  ahpackd:
    build: ../..
    image: ahpack
    restart: unless-stopped
    ports: ["127.0.0.1:50051:50051"]
    environment:
      AHPACK_TOKENS_FILE: /run/secrets/tokens
    secrets: [tokens]
    volumes: ["sessions:/var/lib/ahpack"]

secrets:
  tokens:
    file: secrets/tokens

volumes:
  sessions:
