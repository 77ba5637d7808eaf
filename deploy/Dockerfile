# From the repository's root: docker build --file deploy/Dockerfile --tag spanloom .
FROM python:3.11-slim

RUN useradd --uid 10001 --create-home spanloom && install --directory --owner spanloom /opt/kernels
COPY . /src
RUN pip install --no-cache-dir '/src[isl]' && rm -r /src

USER 10001
WORKDIR /home/spanloom
# Kernels for a generic processor stay valid on whichever machine runs the image.
ENV NUMBA_CACHE_DIR=/opt/kernels NUMBA_CPU_NAME=generic
RUN python -m spanloom.precompile

ENTRYPOINT ["spanloom"]
CMD ["worker"]
