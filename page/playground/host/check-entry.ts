// The worker in which checks run.
import { serveOrders } from '../../../src/check/serve-orders';

const serve = serveOrders((notice) => postMessage(notice));
self.onmessage = ({ data }) => serve(data);
