import { stringify } from 'yaml';
import type { EcwConfig } from '../knowledge/ecw-config';
import type { Language } from '../knowledge/imports/sources';

interface Patterns {
  components: Record<string, string>;
  scan: Record<string, string>;
}

const SCRIPT: Patterns = {
  components: {
    Class: '(class|interface|type|enum) {name}\\b',
    Function: '(function\\*?|const|let) {name}\\b|^\\s*(async )?{name}\\(.*\\{',
  },
  scan: {
    config_driven: 'process\\.env|import\\.meta\\.env',
    external_reference: '\\bfetch\\(|\\baxios\\b',
    event_publish: '\\.(emit|publish)\\(',
  },
};

const PATTERNS: Record<Language, Patterns> = {
  typescript: SCRIPT,
  javascript: SCRIPT,
  python: {
    components: { Class: 'class {name}\\b', Function: 'def {name}\\b' },
    scan: {
      config_driven: 'os\\.(environ|getenv)|\\bsettings\\.[A-Z]',
      external_reference: '\\b(requests|httpx)\\.',
      event_publish: '\\.(publish|delay|apply_async)\\(',
    },
  },
  go: {
    components: { Type: 'type {name}\\b', Function: 'func (\\([^)]*\\) )?{name}\\b' },
    scan: {
      config_driven: 'os\\.(Getenv|LookupEnv)',
      external_reference: 'http\\.(Get|Post|NewRequest)|grpc\\.(Dial|NewClient)',
      event_publish: '\\.Publish\\(',
    },
  },
  java: {
    components: {
      Class: '(class|interface|enum|record|object) {name}\\b',
      Method: '(fun|void|[A-Z]\\w*|>|int|long|boolean) {name}\\(',
    },
    scan: {
      config_driven: '@Value|@ConfigurationProperties',
      external_reference: '@FeignClient|@DubboReference|RestTemplate|WebClient',
      mq_send: '[kK]afkaTemplate|[rR]abbitTemplate|[jJ]msTemplate',
      event_publish: 'publishEvent\\(',
    },
  },
};

/** A first ecw.yml. It names no model and no output language, so that it changes nothing about other runs. */
export function settingsFile(name: string, language: Language | undefined, { paths }: EcwConfig): string {
  const { components = {}, scan = {} } = language ? PATTERNS[language] : {};
  const part = (comment: string, value: object): string => `# ${comment}\n${stringify(value, { lineWidth: 0 })}`;
  return [
    part('Add output_language (en, zh-CN, ...) under project to choose the language of reports.', {
      project: { name, language },
    }),
    part('How a component is found in the code. {name} stands for its name.', {
      component_types: Object.entries(components).map(([type, pattern]) => ({
        name: type,
        grep_pattern: pattern,
        search_path: '.',
      })),
    }),
    part('Changed lines that match one of these are listed in the impact report.', { scan_patterns: scan }),
    part('Where the knowledge is kept.', {
      paths: {
        domain_registry: paths.domainRegistry,
        path_mappings: paths.pathMappings,
        knowledge_root: `${paths.knowledgeRoot}/`,
        knowledge_common: `${paths.knowledgeShared}/`,
      },
    }),
  ].join('\n');
}
