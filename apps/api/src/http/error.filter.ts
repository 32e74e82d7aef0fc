import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import { InputError } from '@rima/contracts';
import { isOutage, log } from '@rima/log';
import type { Request, Response } from 'express';
import { REQUEST_ID, routeOf } from './observe.js';

@Catch()
export class ErrorFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    const request = host.switchToHttp().getRequest<Request>();
    const response = host.switchToHttp().getResponse<Response>();
    // An answer has no socket while it waits for the one before it on the same connection.
    if (response.writableEnded || (response.socket ?? request.socket)?.destroyed) return;
    const answer = explain(error);
    if (answer.statusCode >= 500 && !(error instanceof HttpException)) {
      const requestId = response.get(REQUEST_ID);
      log.error(
        { requestId, method: request.method, route: routeOf(request), error },
        'A request failed',
      );
      answer.message += ` Request ${requestId}.`;
    }
    if (response.headersSent) response.destroy();
    else response.status(answer.statusCode).json(answer);
  }
}

function explain(error: unknown): { statusCode: number; message: string } {
  if (error instanceof HttpException) {
    return { statusCode: error.getStatus(), message: error.message };
  }
  if (error instanceof InputError) return { statusCode: 400, message: error.message };
  const { code, expose, status, message } = Object(error) as Record<string, unknown>;
  // Express marks what is the request's fault, such as a body that is too large.
  if (expose || (error instanceof URIError && status))
    return { statusCode: Number(status), message: `Bad request: ${message}.` };
  if (code === 'ENOSPC' || code === 'EDQUOT') {
    return {
      statusCode: 507,
      message: "The server's disk is full. Keep your file, and send it again once there is room.",
    };
  }
  if (isOutage(error))
    return { statusCode: 503, message: 'A part of the server does not answer. Try again shortly.' };
  return { statusCode: 500, message: "The server failed. The cause is in the server's log." };
}
