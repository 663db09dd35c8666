// A blog API on TypeORM, whose entities carry their XML shape.
import express from 'express';
import { DataSource } from 'typeorm';
import { xmlResponses, xmlRoot } from 'xml-responses';
import { listen } from '../listen.js';
import { Comment, Cover, Post } from './entities.js';

async function main(): Promise<void> {
  const entities = [Post, Cover, Comment];
  const database = await new DataSource({
    type: 'sqljs',
    entities,
    synchronize: true,
  }).initialize();
  const posts = database.getRepository(Post);
  await posts.save({
    title: 'Nuts & bolts',
    html: '<p>Tighten by hand first.</p>',
    byline: { name: 'The workshop', role: 'editor' },
    cover: { url: '/bolts.png' },
    comments: [{ text: 'Useful' }, { text: 'M8 < M10' }],
  });
  const relations = { cover: true, comments: true };

  const app = express();
  app.use(xmlResponses());
  app.get('/posts', xmlRoot('posts'), async (_req, res) => {
    res.json(await posts.find());
  });
  app.get('/posts/:id', async (req, res) => {
    const post = await posts.findOne({ where: { id: Number(req.params.id) || 0 }, relations });
    if (post === null) res.status(404).json({ message: 'No such post' });
    else res.json(post);
  });
  listen(app, ['/posts', '/posts/1']);
}

void main();
