// The constructs in which XML has no escapes. Content that would end one early is refused.
import { show } from '../../checks.js';
import { Fault } from '../error.js';
import { isLocalName } from '../names.js';

const PUBLIC_ID = /^[-\w '()+,./:=?;!*#@$%\r\n]*$/;

export function commentMarkup(text: string): string {
  if (text.includes('--') || text.endsWith('-')) {
    throw new Fault('XML_INVALID_VALUE', `A comment cannot hold -- or end in -: ${show(text)}`);
  }
  return `<!--${text}-->`;
}

export function instructionMarkup(target: string, data: string): string {
  if (!isLocalName(target) || target.toLowerCase() === 'xml') {
    throw new Fault('XML_INVALID_NAME', `${show(target)} cannot be the target of an instruction`);
  }
  if (data.includes('?>')) {
    throw new Fault('XML_INVALID_VALUE', `An instruction cannot hold ?>: ${show(data)}`);
  }
  return data === '' ? `<?${target}?>` : `<?${target} ${data}?>`;
}

export function doctypeMarkup(name: string, publicId?: string, systemId?: string): string {
  if (systemId === undefined) return `<!DOCTYPE ${name}>`;
  if (publicId === undefined) return `<!DOCTYPE ${name} SYSTEM ${quoted(systemId)}>`;
  if (!PUBLIC_ID.test(publicId)) {
    throw new Fault('XML_INVALID_VALUE', `${show(publicId)} is not a valid public id`);
  }
  return `<!DOCTYPE ${name} PUBLIC "${publicId}" ${quoted(systemId)}>`;
}

export function declarationMarkup(encoding: string, standalone: boolean | undefined): string {
  const alone = standalone === undefined ? '' : ` standalone="${standalone ? 'yes' : 'no'}"`;
  return `<?xml version="1.0" encoding="${encoding}"${alone}?>`;
}

function quoted(systemId: string): string {
  if (!systemId.includes('"')) return `"${systemId}"`;
  if (!systemId.includes("'")) return `'${systemId}'`;
  const reason = `A system id cannot hold both kinds of quote: ${show(systemId)}`;
  throw new Fault('XML_INVALID_VALUE', reason);
}
