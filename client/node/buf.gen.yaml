# The messages are generated at each build, so they cannot drift from proto/.
version: v2
clean: true
inputs:
  - directory: ../../proto
plugins:
  - local: protoc-gen-ts_proto
    out: src/generated
    strategy: all
    opt:
      - importSuffix=.js
      - outputServices=generic-definitions
      - outputJsonMethods=false
      - useExactTypes=false
      - forceLong=number
      - stringEnums=true
      - enumsAsLiterals=true
      - removeEnumPrefix=true
      - useMapType=true
      - annotateFilesWithVersion=false
