export { openConsumer } from './consumer.js';
export { openProducer, type Delivery, type Producer } from './producer.js';
