# The base of the open toolchain as an image, to build a project's own "image" on.
ARG DEBIAN=debian:12-slim
FROM ${DEBIAN}
ARG SYNOBUILD_DEBIAN_MIRROR
COPY dpkg.cfg packages.txt on-demand.txt prepare-root.sh install-base.sh /tmp/recipe/
RUN bash /tmp/recipe/install-base.sh && rm -r /tmp/recipe
