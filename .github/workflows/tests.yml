# The GPU job runs once the repository variable ADVECTA_GPU_RUNNER is set to true, on a self-hosted
# runner with the label gpu, the NVIDIA driver and the CUDA toolkit. It never runs for a pull
# request, whose code could be anyone's.
name: tests
on: [push, pull_request, workflow_dispatch]
permissions:
  contents: read

jobs:
  cpu:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 40
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - run: .ci/run

  gpu:
    if: vars.ADVECTA_GPU_RUNNER == 'true' && github.event_name != 'pull_request'
    runs-on: [self-hosted, gpu]
    timeout-minutes: 60
    env:
      ADVECTA_REQUIRE_GPU: "1"
    steps:
      - uses: actions/checkout@v4
      - run: tools/gpu-report
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: gpu-report
          path: build/gpu-report
