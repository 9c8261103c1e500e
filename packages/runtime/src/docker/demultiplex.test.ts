import fc from 'fast-check';
import { demultiplex } from './demultiplex';

test('output comes out as it went in, wherever the chunks are cut', () => {
  const frames = fc.array(fc.tuple(fc.constantFrom(1, 2), fc.uint8Array({ maxLength: 300, size: 'max' })));
  const property = fc.property(frames, fc.integer({ min: 1, max: 40 }), (sent, chunkSize) => {
    const wire = Buffer.concat(
      sent.flatMap(([stream, bytes]) => [Buffer.of(stream, 0, 0, 0, 0, 0, bytes.length >> 8, bytes.length), bytes]),
    );
    const received = { stdout: '', stderr: '' };
    const write = demultiplex((chunk, stream) => (received[stream] += chunk.toString('hex')));
    for (let at = 0; at < wire.length; at += chunkSize) write(wire.subarray(at, at + chunkSize));

    const sentTo = (number: number) =>
      Buffer.concat(sent.filter(([stream]) => stream === number).map(([, bytes]) => bytes)).toString('hex');
    expect(received).toEqual({ stdout: sentTo(1), stderr: sentTo(2) });
  });
  fc.assert(property, { seed: 1 });
});
