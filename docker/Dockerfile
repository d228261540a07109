# Build from the repository's root: docker build -f docker/Dockerfile -t gatehouse .

# JDK 25 and Maven, on a C library no newer than the runtime image's needs.
ARG BUILD_IMAGE=maven:3-eclipse-temurin-25
# Debian or a descendant.
ARG RUNTIME_IMAGE=debian:bookworm-slim

FROM ${BUILD_IMAGE} AS build
WORKDIR /source
COPY . .
RUN mvn -B -q -Dquick -pl cli -am package \
 && mkdir -p /opt/gatehouse/native \
 && cp cli/target/gatehouse.jar /opt/gatehouse/ \
 && jlink --output /opt/gatehouse/java --no-header-files --no-man-pages --strip-java-debug-attributes --add-modules \
      java.base,java.compiler,java.desktop,java.instrument,java.management,java.naming,java.net.http,java.security.jgss,java.sql,jdk.jcmd,jdk.jfr,jdk.management,jdk.unsupported \
 # Unpacked now, these need no writable and executable directory at run time.
 && machine=$(uname -m) \
 && jna=com/sun/jna/linux-$(echo "$machine" | tr _ -)/libjnidispatch.so \
 && epoll=META-INF/native/libnetty_transport_native_epoll_$(echo "$machine" | sed s/aarch64/aarch_64/).so \
 && sqlite=org/sqlite/native/Linux/$machine/libsqlitejdbc.so \
 && jar -xf cli/target/gatehouse.jar "$jna" "$epoll" "$sqlite" \
 && cp "$jna" "$sqlite" /opt/gatehouse/native/ \
 && if [ -f "$epoll" ]; then cp "$epoll" /opt/gatehouse/native/; fi

FROM ${RUNTIME_IMAGE}
RUN apt-get update -qq \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends libmodsecurity3 modsecurity-crs \
      '?name(^libmimalloc[0-9.]+$)' >/dev/null \
 && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb \
 && useradd --uid 10001 --user-group --no-create-home --home-dir /data --shell /usr/sbin/nologin gatehouse \
 && install -d /etc/gatehouse \
 && install -d -o 10001 -g 0 -m 0770 /data
COPY --from=build /opt/gatehouse /opt/gatehouse
COPY docker/rootfs /
COPY docker/train /opt/gatehouse/train
RUN /opt/gatehouse/train

ENV GATEHOUSE_DATA_DIR=/data MALLOC_ARENA_MAX=4 LANG=C.UTF-8
USER 10001:10001
WORKDIR /etc/gatehouse
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=3s --start-period=30s CMD ["gatehouse-health"]
ENTRYPOINT ["gatehouse"]
CMD ["serve"]
