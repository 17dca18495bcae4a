version: v2
clean: true
plugins:
  - local: [node, node_modules/ts-proto/protoc-gen-ts_proto]
    out: generated
    opt:
      - outputServices=grpc-js
      - env=node
      - esModuleInterop=true
      - importSuffix=.ts
      - exportCommonSymbols=false
      - useDate=true
      - useExactTypes=false
      - unrecognizedEnum=false
      - stringEnums=true
      - enumsAsLiterals=true
      - removeEnumPrefix=true
