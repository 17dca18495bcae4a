# One image for the operator and all six services: `gantry serve NAME`.
ARG BASE=node:24-slim

FROM ${BASE} AS build
WORKDIR /src
COPY . .
# For a registry mirror: --secret id=npmrc,src=FILE
RUN --mount=type=secret,id=npmrc,target=/root/.npmrc \
    node scripts/setup.mjs && node scripts/stage-image.mjs /image

FROM ${BASE}
LABEL org.opencontainers.image.title="Gantry" \
      org.opencontainers.image.licenses="Apache-2.0"
COPY --from=build /image/ /
# The user has no entry in /etc/passwd, and the S3 client fails without a home.
ENV NODE_ENV=production HOME=/tmp
USER 65532:65532
# A library of the Kubernetes client loads `punycode`; the warning would break the JSON log.
ENTRYPOINT ["node", "--disable-warning=DEP0040", "/opt/gantry/dist/gantry.js"]
CMD ["--help"]
