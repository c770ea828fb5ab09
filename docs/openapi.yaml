openapi: 3.1.0
info:
  title: smic serve
  version: "1"
  description: Answers questions about compiled models. The server has no authentication and keeps no state.
servers:
  - url: http://127.0.0.1:8080
security: []

paths:
  /healthz:
    get:
      operationId: health
      summary: Tells that the server is up and its models are loaded
      responses:
        "200":
          description: The server is up.
          content:
            application/json:
              example: {status: ok}

  /v1/models:
    get:
      operationId: listModels
      summary: Lists the models' names
      responses:
        "200":
          description: The names, sorted.
          content:
            application/json:
              schema:
                type: object
                required: [models]
                properties:
                  models: {type: array, items: {type: string}}

  /v1/models/{name}:
    parameters:
      - $ref: "#/components/parameters/name"
    get:
      operationId: describeModel
      summary: Describes a model, as `smic info --json` does
      responses:
        "200":
          description: The model's variables, parameters and outputs.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Model"}
        "404": {$ref: "#/components/responses/Error", description: There is no such model.}

  /v1/models/{name}/eval:
    parameters:
      - $ref: "#/components/parameters/name"
    post:
      operationId: evaluate
      summary: Answers a question, as `smic eval --json` does
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Question"}
            example: {params: {premium: 2}, queries: [price < 2000], given: sqft > 100}
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Answer"}
        "400": {$ref: "#/components/responses/Error", description: "The body, a formula or a parameter is wrong."}
        "404": {$ref: "#/components/responses/Error", description: There is no such model.}
        "408": {$ref: "#/components/responses/Error", description: The body did not arrive within --timeout.}
        "413": {$ref: "#/components/responses/Error", description: The body is larger than --max-body.}
        "422":
          $ref: "#/components/responses/Error"
          description: >-
            The question has no answer here: it needs a search and the server runs without --trace, it passes
            a limit, or it divides by a zero total. In the last case the body also has the keys of an Answer.
        "429": {$ref: "#/components/responses/Error", description: More than --max-requests are in flight.}
        "503": {$ref: "#/components/responses/Error", description: The answer passed --timeout or the server passed --max-memory.}

components:
  parameters:
    name:
      name: name
      in: path
      required: true
      description: The artifact's file name without its extension.
      schema: {type: string}

  responses:
    Error:
      description: What went wrong.
      content:
        application/json:
          schema:
            type: object
            required: [error]
            properties:
              error: {type: string}

  schemas:
    Question:
      type: object
      additionalProperties: false
      properties:
        params:
          type: object
          description: Values are read exactly. A string may hold a fraction such as "1/3".
          additionalProperties: {type: [number, string]}
        queries:
          type: array
          description: Formulas in the .smi language. They replace the theory's own queries.
          items: {type: string}
        given:
          type: [string, array]
          description: The evidence, as a formula or as formulas that all hold.
          items: {type: string}
        expect: {type: array, description: Polynomials., items: {type: string}}
        grad: {type: boolean, default: false}
        exact: {type: boolean, default: false}

    Answer:
      type: object
      required: [wmi, log_wmi, queries, method, arithmetic, relative_error]
      properties:
        wmi: {$ref: "#/components/schemas/Decimal"}
        exact: {$ref: "#/components/schemas/Fraction"}
        log_wmi: {type: [number, "null"], description: Null unless wmi is positive.}
        gradient: {$ref: "#/components/schemas/Gradient", description: Of log_wmi.}
        queries:
          type: array
          items:
            type: object
            required: [query, probability, mass, method]
            properties:
              name: {type: string}
              query: {type: string}
              probability: {type: [number, "null"]}
              exact: {$ref: "#/components/schemas/Fraction"}
              mass: {$ref: "#/components/schemas/Decimal"}
              method: {$ref: "#/components/schemas/Method"}
              gradient: {$ref: "#/components/schemas/Gradient", description: Of the probability.}
        expectations:
          type: array
          items:
            type: object
            required: [of, value]
            properties:
              of: {type: string}
              value: {type: [number, "null"]}
              exact: {$ref: "#/components/schemas/Fraction"}
        method: {$ref: "#/components/schemas/Method"}
        arithmetic: {enum: [float64, multiprecision, exact]}
        relative_error: {type: number, description: Bounds the error of every value but log_wmi.}

    Decimal: {type: string, description: A number that may be outside float64., examples: ["6.4156778830327e+1137"]}
    Fraction: {type: [string, "null"], examples: [1401/1721, "430250"]}
    Method: {enum: [compiled, lookup, pass, trace]}
    Gradient:
      type: [object, "null"]
      additionalProperties: {type: number}

    Model:
      type: object
      properties:
        name: {type: string}
        format_version: {type: integer}
        variables:
          type: array
          items:
            type: object
            required: [name, type]
            properties:
              name: {type: string}
              type: {enum: [real, bool]}
              lo: {type: string}
              hi: {type: string}
        parameters:
          type: array
          items:
            type: object
            required: [name, default]
            properties:
              name: {type: string}
              default: {type: string}
              origin: {type: string, description: Where a lifted weight was written.}
        outputs:
          type: array
          items:
            type: object
            required: [kind]
            properties:
              kind: {enum: [total, query]}
              name: {type: string}
              query: {type: string}
        marginals:
          type: array
          items:
            type: object
            properties:
              variable: {type: string}
              pieces: {type: integer}
        nodes: {type: object, description: "Counts by kind, and their total.", additionalProperties: {type: integer}}
        forest: {type: boolean}
        widest_context: {type: integer}
        degree: {type: integer}
