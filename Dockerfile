FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 NUMBA_CACHE_DIR=/var/cache/anynash
RUN useradd --create-home --uid 10001 anynash \
    && install -d -o anynash /var/cache/anynash

COPY pyproject.toml requirements.lock README.md /src/
COPY anynash /src/anynash
COPY app /src/app
COPY solvers /src/solvers
COPY tasks /src/tasks
RUN pip install --no-cache-dir --constraint /src/requirements.lock /src

USER 10001
WORKDIR /home/anynash
# The kernels are compiled for the building machine's CPU. On another kind they are compiled again
# at start, into the same folder.
RUN python -c "import anynash; anynash.solve(anynash.Game([[0]]))"

EXPOSE 8000
CMD ["anynash", "serve", "--host", "0.0.0.0"]
