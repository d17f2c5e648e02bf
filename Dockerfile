FROM python:3.12-slim

COPY pyproject.toml constraints.txt README.md LICENSE /src/
COPY openshop /src/openshop
COPY service /src/service
COPY worker /src/worker

RUN pip install --no-cache-dir --constraint /src/constraints.txt /src && rm -r /src \
    && useradd --uid 10001 --create-home openshop \
    && install -d -o openshop /data
# The kernels are compiled for this processor, then for any other. Every user can read them.
RUN python -c "from openshop.solver import preload; preload()" \
    && NUMBA_CPU_NAME=generic python -c "from openshop.solver import preload; preload()"
USER 10001
WORKDIR /home/openshop

ENV OPENSHOP_HOST=0.0.0.0 OPENSHOP_DATA_DIR=/data
EXPOSE 8000
CMD ["openshop", "serve"]
