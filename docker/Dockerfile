# Build from the repository's root: docker build -f docker/Dockerfile -t gatehouse .

# JDK 25 and Maven, on a C library no newer than the runtime image's needs.
ARG BUILD_IMAGE=maven:3-eclipse-temurin-25
# Debian or a descendant.
ARG RUNTIME_IMAGE=debian:bookworm-slim

FROM ${BUILD_IMAGE} AS build
WORKDIR /source
COPY . .
RUN mvn -B -q -Dquick -pl cli -am package && docker/assemble /opt/gatehouse

FROM ${RUNTIME_IMAGE}
RUN apt-get update -qq \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends libmodsecurity3 modsecurity-crs \
      '?name(^libmimalloc[0-9.]+$)' >/dev/null \
 && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb \
 && useradd --uid 10001 --user-group --no-create-home --home-dir /data --shell /usr/sbin/nologin gatehouse \
 && install -d /etc/gatehouse \
 && install -d -o 10001 -g 0 -m 0770 /data
COPY --from=build /opt/gatehouse /opt/gatehouse
COPY docker/train /opt/gatehouse/train
RUN ln -s /opt/gatehouse/bin/* /usr/local/bin/ && /opt/gatehouse/train /opt/gatehouse 18080 19090

ENV GATEHOUSE_DATA_DIR=/data MALLOC_ARENA_MAX=4 LANG=C.UTF-8
USER 10001:10001
WORKDIR /etc/gatehouse
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=3s --start-period=30s CMD ["gatehouse-health"]
ENTRYPOINT ["gatehouse"]
CMD ["serve"]
