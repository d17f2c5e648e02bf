FROM python:3.12-slim

COPY pyproject.toml constraints.txt README.md LICENSE /src/
COPY openshop /src/openshop
COPY service /src/service
COPY worker /src/worker

# The kernels are compiled here, once, into a folder that the service's user owns.
ENV NUMBA_CACHE_DIR=/var/cache/openshop
RUN pip install --no-cache-dir --constraint /src/constraints.txt /src && rm -r /src \
    && useradd --uid 10001 --create-home openshop \
    && install -d -o openshop /data $NUMBA_CACHE_DIR
USER 10001
WORKDIR /home/openshop
RUN python -c "from openshop.solver import preload; preload()"

ENV OPENSHOP_HOST=0.0.0.0 OPENSHOP_DATA_DIR=/data
EXPOSE 8000
CMD ["openshop", "serve"]
