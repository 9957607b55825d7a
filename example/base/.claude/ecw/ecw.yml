project:
  name: corner-shop
  language: javascript
  output_language: en

component_types:
  - { name: Function, grep_pattern: 'function {name}\(', search_path: src }
  - { name: Route, grep_pattern: "app\\.(get|post)\\('{name}'", search_path: src }
  - { name: Table, grep_pattern: '(FROM|INTO|UPDATE) {name} ', search_path: src }

paths:
  domain_registry: .claude/ecw/domain-registry.md
  path_mappings: .claude/ecw/ecw-path-mappings.md
  knowledge_root: .claude/knowledge/
  knowledge_common: .claude/knowledge/common/
