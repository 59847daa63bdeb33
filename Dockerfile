# docker build -t advecta .
# docker run --rm --gpus all --user "$(id -u):$(id -g)" -v "$PWD:/data" advecta run dot.yaml
#
# Without --gpus, the same image runs on the CPU.
ARG CUDA_VERSION=13.0.0

FROM nvidia/cuda:${CUDA_VERSION}-devel-ubuntu24.04 AS build
WORKDIR /source
COPY . .
RUN tools/setup --package

# The program has the CUDA runtime linked in, so the smallest of NVIDIA's images is enough.
FROM nvidia/cuda:${CUDA_VERSION}-base-ubuntu24.04
COPY --from=build /source/build/advecta_*.deb /tmp/
RUN apt-get update \
  && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /tmp/advecta_*.deb openmpi-bin \
  && rm -rf /var/lib/apt/lists/* /tmp/advecta_*.deb
WORKDIR /data
ENTRYPOINT ["advecta"]
CMD ["--help"]
