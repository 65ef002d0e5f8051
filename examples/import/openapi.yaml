openapi: 3.1.0
info: { title: Blog, version: "1.0" }
servers:
  - url: http://localhost:{PORT}
    variables: { PORT: { default: "8080" } }
components:
  securitySchemes:
    bearer: { type: http, scheme: bearer }
  requestBodies:
    Post:
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Post" }
  schemas:
    Post:
      type: object
      properties:
        id: { type: integer, readOnly: true }
        title: { type: string, examples: ["Issue #1"] }
        tags: { type: array, items: { type: string } }
        replies: { type: array, items: { $ref: "#/components/schemas/Post" } }
paths:
  /login:
    post:
      operationId: login
      requestBody:
        content:
          application/json:
            example: { username: demo, password: open-sesame }
  /posts:
    get:
      operationId: listPosts
      summary: List posts, a page at a time
      tags: [Posts]
      parameters:
        - { name: page, in: query, schema: { type: integer, default: 1 } }
    post:
      operationId: createPost
      tags: [Posts]
      security: [{ bearer: [] }]
      requestBody: { $ref: "#/components/requestBodies/Post" }
  /posts/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: integer, default: 1 } }
    get: { operationId: getPost, tags: [Posts] }
    delete: { operationId: deletePost, tags: [Posts], security: [{ bearer: [] }] }
