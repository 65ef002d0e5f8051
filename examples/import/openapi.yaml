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
  responses:
    Post:
      description: A post
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Post" }
    Error: { description: What went wrong, content: { application/json: {} } }
  schemas:
    Post:
      type: object
      required: [id, title]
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
      responses:
        200: { description: A token, content: { application/json: { schema: { required: [token] } } } }
        4XX: { $ref: "#/components/responses/Error" }
  /posts:
    get:
      operationId: listPosts
      summary: List posts, a page at a time
      tags: [Posts]
      parameters:
        - { name: page, in: query, schema: { type: integer, default: 1 } }
      responses:
        200:
          description: A page
          content:
            application/json:
              schema:
                properties:
                  items: { type: array, items: { $ref: "#/components/schemas/Post" } }
    post:
      operationId: createPost
      tags: [Posts]
      security: [{ bearer: [] }]
      requestBody: { $ref: "#/components/requestBodies/Post" }
      responses:
        201: { $ref: "#/components/responses/Post" }
        4XX: { $ref: "#/components/responses/Error" }
  /posts/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: integer, default: 1 } }
    get:
      operationId: getPost
      tags: [Posts]
      responses:
        200: { $ref: "#/components/responses/Post" }
        4XX: { $ref: "#/components/responses/Error" }
    delete:
      operationId: deletePost
      tags: [Posts]
      security: [{ bearer: [] }]
      responses:
        200: { description: It is gone, content: { application/json: {} } }
        4XX: { $ref: "#/components/responses/Error" }
