FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
        fonts-noto-cjk fonts-noto-color-emoji fonts-noto-core \
    && rm -rf /var/lib/apt/lists/*

# A storage's or a mail backend's own packages.
ARG MORE_PACKAGES=
COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source $MORE_PACKAGES \
    && useradd --create-home --uid 1000 hardpan \
    && install -d -o hardpan /data

USER hardpan
WORKDIR /data
ENV HARDPAN_DATA=/data PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
CMD ["hardpan", "serve", "--host", "0.0.0.0"]
