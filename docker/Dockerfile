# The base of the open toolchain, for hosts that have an engine but no mmdebstrap.
ARG DEBIAN=debian:12-slim
FROM ${DEBIAN}
COPY dpkg.cfg /etc/dpkg/dpkg.cfg.d/synobuild
COPY packages.txt prepare-root.sh /tmp/recipe/
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive xargs -a /tmp/recipe/packages.txt apt-get install -y --no-install-recommends \
    && apt-get clean \
    && bash /tmp/recipe/prepare-root.sh \
    && rm -r /tmp/recipe
