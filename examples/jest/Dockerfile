FROM node:22-slim
WORKDIR /app
COPY dist/ dist/
CMD ["node", "dist/main.js"]
