# The collector as a container. Build it from the package's folder:
#   docker build --tag logspool --file node_modules/logspool/deploy/Dockerfile node_modules/logspool
FROM node:22-slim

WORKDIR /opt/logspool
COPY package.json ./
# The package is built already. The three clients serve the destinations that need them.
RUN npm pkg delete scripts devDependencies peerDependencies peerDependenciesMeta \
  && npm install --ignore-scripts --no-audit --no-fund pg amqplib nodemailer
COPY dist ./dist
RUN mkdir -p /data && chown node /data

# The collector and the other commands default to the folder `logs` in here.
WORKDIR /data
VOLUME /data
USER node
EXPOSE 4580
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:4580/health').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["node", "/opt/logspool/dist/cli.js"]
CMD ["collect", "--host", "0.0.0.0"]
