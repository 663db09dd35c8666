import assert from 'node:assert/strict';
import { test } from 'node:test';
import { onBothAdapters } from './apps';
import { XML } from '../helpers/http';
import { xmlOf } from '../helpers/xml';

onBothAdapters('nest-serializer.ts', async (t, { start, CASES }) => {
  const [stock, ours] = [await start(t, { stock: true }), await start(t)];
  for (const [name, { xml }] of Object.entries(CASES)) {
    await t.test(name, async () => {
      const path = `/${name.replace(/\W+/g, '-')}`;
      const [theirs, json] = [await stock.get(path), await ours.get(path)];
      assert.deepEqual([json.status, json.text], [200, theirs.text]);
      assert.equal(xmlOf(await ours.get(path, XML)), `<response>${xml}</response>`);
    });
  }
});

test('watching class-transformer leaves no trace', async () => {
  const { TransformOperationExecutor } =
    await import('class-transformer/cjs/TransformOperationExecutor.js');
  const { XmlSerializerInterceptor } = await import('xml-responses/nestjs');
  const { transform } = TransformOperationExecutor.prototype;
  const interceptor = new XmlSerializerInterceptor({});
  const failing = {
    get price() {
      throw new Error('No price');
    },
  };
  assert.throws(() => interceptor.serialize(failing, {}), /No price/);
  assert.equal(TransformOperationExecutor.prototype.transform, transform);
  assert.equal('recursionStack' in {}, false);
});
