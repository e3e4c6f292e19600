# wide serve, with its store in the volume /data. It needs WIDE_TOKEN, since other containers can reach it.
FROM node:24-slim
RUN npm install --global @x/wide-cli && npm cache clean --force && mkdir /data && chown node /data
USER node
# A wide.jsonc that is mounted here names the drains and the alerts.
WORKDIR /home/node
VOLUME /data
EXPOSE 4318
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:4318/health').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["wide", "serve", "--data", "/data", "--host", "0.0.0.0"]
CMD ["--keep", "14d"]
