import { fromTokenFile } from '@aws-sdk/credential-provider-web-identity';
import type { S3Settings } from './s3-store.ts';

export interface WebIdentity {
  /** Default: AWS_ROLE_ARN. */
  roleArn?: string | undefined;
  stsEndpoint?: string | undefined;
}

/** Trades the token in AWS_WEB_IDENTITY_TOKEN_FILE for keys. No other source is ever tried. */
export function webIdentityCredentials(
  { roleArn, stsEndpoint }: WebIdentity,
  { region, ca }: Pick<S3Settings, 'region' | 'ca'>,
): S3Settings['credentials'] {
  const requestHandler = {
    connectionTimeout: 5_000,
    socketTimeout: 10_000,
    httpsAgent: { ca: stsEndpoint ? ca : undefined },
  };
  const clientConfig = {
    region,
    endpoint: stsEndpoint,
    defaultsMode: 'standard' as const,
    requestHandler,
  };
  return async () => {
    if (!process.env.AWS_WEB_IDENTITY_TOKEN_FILE || !(roleArn ?? process.env.AWS_ROLE_ARN)) {
      throw new Error(
        'there is no web identity: set blobStore.s3.webIdentity.roleArn, or have the platform set ' +
          'AWS_ROLE_ARN and AWS_WEB_IDENTITY_TOKEN_FILE',
      );
    }
    // A new one each time, as it would keep failing after one refusal.
    return fromTokenFile({ roleArn, roleSessionName: 'gantry', clientConfig })();
  };
}
