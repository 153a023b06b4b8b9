FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 NUMBA_CACHE_DIR=/var/cache/anynash
RUN useradd --create-home --uid 10001 anynash \
    && install -d -o anynash /var/cache/anynash

COPY pyproject.toml requirements.lock README.md /src/
COPY client/anynash_client/_version.py /src/client/anynash_client/
COPY anynash /src/anynash
COPY client/anynash_client/_view /src/anynash_view
COPY app /src/app
COPY solvers /src/solvers
COPY tasks /src/tasks
RUN pip install --no-cache-dir --constraint /src/requirements.lock /src

USER 10001
WORKDIR /home/anynash
# For each width of vector, so that the image starts at once on any processor of its architecture.
RUN anynash compile --portable

EXPOSE 8000
CMD ["anynash", "serve", "--host", "0.0.0.0"]
