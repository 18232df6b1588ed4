FROM python:3.12-slim AS build
WORKDIR /source
RUN python -m venv /opt/turnout
COPY requirements/runtime.txt requirements/runtime.txt
RUN /opt/turnout/bin/pip install --no-cache-dir --requirement requirements/runtime.txt
COPY . .
RUN /opt/turnout/bin/pip install --no-cache-dir --no-deps .

FROM python:3.12-slim
# osmium's wheel links to the system's expat.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 10001 turnout \
    && install --directory --owner turnout /data /cache
COPY --from=build /opt/turnout /opt/turnout
ENV PATH=/opt/turnout/bin:$PATH TURNOUT_DATA_DIR=/data TURNOUT_CACHE_DIR=/cache
USER turnout
VOLUME ["/data", "/cache"]
EXPOSE 8000
ENTRYPOINT ["turnout"]
CMD ["serve", "--host", "0.0.0.0"]
