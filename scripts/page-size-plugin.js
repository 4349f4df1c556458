// Makes the code for pages smaller in two ways that an app's own minifier does not, so that the source need not.
import { minify } from 'terser';
import { INTERNAL_PROPERTIES } from './internal-properties.js';

export function pageSizePlugin() {
  // Chunks are taken in order and share this, so that a property gets the same name in all of them.
  const nameCache = {};
  const properties = { regex: new RegExp(`^(${INTERNAL_PROPERTIES.join('|')})$`), builtins: true };

  return {
    name: 'emlog:page-size',
    async generateBundle({ format }, bundle) {
      // Bundlers take the ES modules. The CommonJS build is for test runners.
      if (format === 'cjs') return;
      for (const chunk of Object.values(bundle).filter(({ type }) => type === 'chunk')) {
        const { code } = await minify(chunk.code, {
          module: true,
          nameCache,
          // A function that is used once moves to its caller. It stays a function, as `callSite` counts frames.
          compress: { passes: 2, inline: false, directives: false },
          // Variables keep their names, so that the package can still be read and debugged.
          mangle: { properties, reserved: chunk.code.match(/[\w$]+/g) },
          format: { beautify: true, indent_level: 2, preserve_annotations: true },
        });
        chunk.code = code;
      }
    },
  };
}
