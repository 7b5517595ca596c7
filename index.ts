export { createGateway, type Gateway, type GatewayOptions } from './routes/create-gateway.js';
export type { GatewayConfig } from './src/config/config.js';
