FROM node:22-slim
ARG SERVICE
WORKDIR /app
COPY dist/${SERVICE}/ ./
USER node
CMD ["node", "main.js"]
