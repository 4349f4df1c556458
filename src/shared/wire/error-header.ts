/** A response has this header when its request logged an error, whatever its status. */
export const ERROR_HEADER = 'x-emlog-error';
