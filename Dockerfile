# Any Debian 12 image will do.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /source
# Before the sources, so that a change to them keeps this layer.
COPY scripts/packages.sh scripts/
RUN bash -ec 'source scripts/packages.sh; need_build_packages; need_packages dpkg-dev file'
COPY . .
RUN ./dev package

FROM ${BASE}
COPY --from=build /source/build/release/ahpack_*.deb /tmp/
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates /tmp/ahpack_*.deb \
    && rm -rf /tmp/ahpack_*.deb /var/lib/apt/lists/* \
    && useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin ahpack \
    && install -d -o ahpack -g ahpack /var/lib/ahpack
USER 10001:10001
# The server refuses this address until it is given tokens, client certificates or
# AHPACK_ALLOW_UNAUTHENTICATED=true.
ENV AHPACK_LISTEN=0.0.0.0:50051 \
    AHPACK_HEALTH_LISTEN=0.0.0.0:50052 \
    AHPACK_STORE=sqlite:/var/lib/ahpack/sessions.db
VOLUME /var/lib/ahpack
EXPOSE 50051
HEALTHCHECK --interval=10s --timeout=5s CMD ["ahpack", "health", "--server", "127.0.0.1:50052"]
ENTRYPOINT ["ahpackd"]
