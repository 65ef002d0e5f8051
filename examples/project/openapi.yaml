openapi: 3.0.3
info: { title: The example API, version: "1.0" }
servers:
  - url: http://localhost:8080
paths:
  /:
    get:
      operationId: welcome
      responses:
        "200": { $ref: "#/components/responses/Object" }
  /login:
    post:
      operationId: logIn
      responses:
        "200": { $ref: "#/components/responses/Object" }
        4XX: { $ref: "#/components/responses/Error" }
  /posts:
    get:
      operationId: listPosts
      parameters:
        - { name: page, in: query, schema: { type: integer, minimum: 1 } }
      responses:
        "200":
          description: A page of posts
          content:
            application/json:
              schema:
                type: object
                required: [page, items, next]
                properties:
                  page: { type: integer }
                  items: { type: array, items: { $ref: posts/post.schema.json } }
                  next: { type: string, nullable: true }
    post:
      operationId: createPost
      requestBody: { $ref: "#/components/requestBodies/Post" }
      responses:
        "201":
          description: The new post
          headers:
            Location: { required: true, schema: { type: string } }
          content:
            application/json:
              schema: { $ref: posts/post.schema.json }
        4XX: { $ref: "#/components/responses/Error" }
  /posts/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: integer } }
    get:
      operationId: getPost
      responses:
        "200": { $ref: "#/components/responses/Post" }
        "404": { $ref: "#/components/responses/Error" }
    put:
      operationId: updatePost
      requestBody: { $ref: "#/components/requestBodies/Post" }
      responses:
        "200": { $ref: "#/components/responses/Post" }
        4XX: { $ref: "#/components/responses/Error" }
    delete:
      operationId: deletePost
      responses:
        "200": { $ref: "#/components/responses/Object" }
        4XX: { $ref: "#/components/responses/Error" }
  /first:
    get:
      operationId: firstPost
      responses:
        "302": { description: Leads to the first post }
  /feed:
    get:
      operationId: feed
      responses:
        "200":
          description: All posts
          content:
            application/atom+xml: {}
  /graphql:
    post:
      operationId: search
      responses:
        "200": { $ref: "#/components/responses/Object" }
components:
  requestBodies:
    Post:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [title]
            properties:
              title: { type: string, maxLength: 200 }
              tags: { type: array, items: { type: string } }
  responses:
    Post:
      description: A post
      content:
        application/json:
          schema: { $ref: posts/post.schema.json }
    Object:
      description: It worked
      content:
        application/json:
          schema: { type: object }
    Error:
      description: What went wrong
      content:
        application/json:
          schema: { type: object, required: [error] }
