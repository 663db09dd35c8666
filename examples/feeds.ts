// A sitemap and an Atom feed, from plain objects.
import express from 'express';
import { xmlResponses, xmlRoot } from 'xml-responses';
import { listen } from './listen.js';

const SITE = 'https://example.com';
const posts = [
  { slug: 'nuts-and-bolts', title: 'Nuts & bolts', updated: new Date('2026-03-02T09:00:00Z') },
  { slug: 'washers', title: 'Why <washers> matter', updated: new Date('2026-02-11T16:30:00Z') },
];

const sitemapXml = xmlRoot('urlset', {
  xmlns: 'http://www.sitemaps.org/schemas/sitemap/0.9',
  item: 'url',
  fields: { url: 'loc', updated: 'lastmod' },
  order: ['url', 'updated'],
});

const link = { fields: { rel: { as: 'attribute' }, href: { as: 'attribute' } } } as const;
const feedXml = xmlRoot('feed', {
  xmlns: 'http://www.w3.org/2005/Atom',
  types: ['application/atom+xml', 'application/xml'],
  fields: {
    links: { ...link, wrapped: false, item: 'link' },
    entries: { wrapped: false, item: 'entry', fields: { link } },
  },
});

const app = express();
app.use(xmlResponses({ format: 'indent' }));

// Crawlers do not ask for XML in their Accept header, so this route always sends it.
app.get('/sitemap.xml', sitemapXml, (_req, res) => {
  res.xml(posts.map(({ slug, updated }) => ({ updated, url: `${SITE}/${slug}` })));
});

app.get('/feed', feedXml, (_req, res) => {
  res.json({
    id: `${SITE}/`,
    title: 'Workshop notes',
    updated: posts[0]?.updated,
    author: { name: 'The workshop' },
    links: [{ rel: 'self', href: `${SITE}/feed` }, { href: SITE }],
    entries: posts.map(({ slug, title, updated }) => {
      const href = `${SITE}/${slug}`;
      return { id: href, title, updated, link: { href } };
    }),
  });
});

listen(app, ['/sitemap.xml', '/feed']);
