FROM docker.io/library/busybox:1.37
WORKDIR /app
COPY fetch.sh .
RUN cp /run/login/token /app/token && ./fetch.sh /app/token
